"""Dask DataFrames. Dask is imported only once the user has passed one."""
