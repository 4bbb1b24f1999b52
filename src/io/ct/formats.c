#include "io/format.h"

const MiFormat *const mi_ct_formats[] = {
    NULL,
};
