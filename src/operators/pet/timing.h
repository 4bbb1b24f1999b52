// Time-of-flight settings, as the kernels take them.
#pragma once

#include "operators/pet/model.h"

// No two planes of a line are more than `longest_step` millimetres apart.
MiPetTiming mi_pet_timing(const MiTof *tof, double longest_step);
