// Several PET formats are tables of numbers, which only their content tells apart.
#pragma once

#include "io/format.h"
#include "io/table.h"

// The whole rows in the head of a file, or NULL where it is no table.
MiTable *mi_probe_table(const MiProbe *probe);
