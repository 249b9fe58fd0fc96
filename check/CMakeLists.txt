get_property(earlier_layers GLOBAL PROPERTY VPTRCHECK_LAYERS)
add_layer(check LINKS ${earlier_layers})
