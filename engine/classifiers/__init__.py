"""Classifiers: scikit-learn estimators that keep only numbers."""
