#include "io/format.h"

const MiFormat *const mi_pet_formats[] = {
    NULL,
};
