#pragma once

#include "io/image/raw.h"

#define mi_raw_read(path, grid, error) mi_image_read_on_grid(path, grid, NULL, error)
