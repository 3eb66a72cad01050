"""The pipeline, its thread and the decision queue."""
