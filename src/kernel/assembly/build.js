// Compiles the kernel to WebAssembly.
