add_layer(toolchain LINKS vptrcheck_ir)
