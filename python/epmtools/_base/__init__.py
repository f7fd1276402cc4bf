"""What every other layer needs: errors, checks, options, files and text."""
