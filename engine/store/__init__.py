"""What users keep: profiles, sessions and models."""
