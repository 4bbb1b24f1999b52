// ITK's MetaImage: a text header with the values after it (.mha) or beside it (.mhd).
#pragma once

#include "io/format.h"

extern const MiFormat mi_format_metaimage;
