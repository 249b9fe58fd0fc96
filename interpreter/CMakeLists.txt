add_layer(interpreter LINKS vptrcheck_ir dep::gmp)
