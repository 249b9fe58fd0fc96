get_property(earlier_layers GLOBAL PROPERTY VPTRCHECK_LAYERS)
add_layer(reports LINKS ${earlier_layers} dep::jansson)

include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
embed_files(vptrcheck_reports PAGE_STYLE html/assets/page.css)
set(scripts dom listings counterexample verdicts findings gates audits plot answer main)
list(TRANSFORM scripts REPLACE ".+" "html/assets/\\0.js")
embed_files(vptrcheck_reports PAGE_SCRIPT ${scripts})
