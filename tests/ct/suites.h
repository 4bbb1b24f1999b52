#pragma once

#include "base/array.h"
#include "ct/orbit.h"
#include "support/testing.h"

void add_axis_tests(void);
void add_geometry_tests(void);
void add_preprocess_tests(void);
