#pragma once

#include "study/scan.h"

extern const MiExample mi_pet_examples[];
