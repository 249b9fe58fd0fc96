add_layer(ir LINKS vptrcheck_support dep::llvm dep::jansson stdc++)
