"""Text files, output folders, progress bars, plots and templates."""
