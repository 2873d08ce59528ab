// One line per file in this folder: the function that it defines.
SHIFTWORK_LAYOUT(dense_encoding)
SHIFTWORK_LAYOUT(displacement_encoding)
SHIFTWORK_LAYOUT(coloring_encoding)
SHIFTWORK_LAYOUT(significant_distance_encoding)
SHIFTWORK_LAYOUT(sparse_encoding)
SHIFTWORK_LAYOUT(bitmap_encoding)
