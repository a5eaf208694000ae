"""Set scores of single samples. Everything here works on a chunk of rows, dense or CSR."""
