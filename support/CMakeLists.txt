add_layer(support LINKS dep::jansson m)
# See assertion.c.
target_link_options(vptrcheck_support INTERFACE LINKER:--wrap=__assert_fail)
