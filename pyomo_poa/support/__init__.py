"""Small tools that every layer uses: messages, display, files, limits, kernels and processes."""
