// One line per file in this folder: the function that it defines.
SHIFTWORK_LAYOUT(dense_encoding)
SHIFTWORK_LAYOUT(displacement_encoding)
