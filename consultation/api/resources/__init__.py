"""The addresses of version 1. Each finds what a request names, and calls one service."""
