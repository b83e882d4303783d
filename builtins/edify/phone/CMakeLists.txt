# libzip, Brotli, bzip2, zlib and libcrypto are opened on first use, so only their headers count.
polyscript_library(polyscript_phone USES polyscript_core)
