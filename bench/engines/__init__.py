"""The contenders that are Python packages. These modules run in the benchmark's virtual environment."""
