"""What every stage uses: errors, safe writing, encodings, file names and hashes.

It imports only the standard library, since the build computes the version with it.
"""
