"""Features: each is a front end and a scikit-learn transformer."""
