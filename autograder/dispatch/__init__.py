"""Dispatch: a batch makes a job of each submission, which runs here or on Dask."""
