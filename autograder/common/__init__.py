"""What every stage uses: errors, safe writing, encodings and file names."""
