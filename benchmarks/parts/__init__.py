"""What the benchmark scripts share. Nothing here is run by itself."""
