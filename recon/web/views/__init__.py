"""One module for each area, or for a part of one. Each has its templates under the same name."""
