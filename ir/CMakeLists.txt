add_layer(ir LINKS vptrcheck_support dep::llvm dep::gmp dep::jansson stdc++)
