#include "io/pet/data-formats.h"
#include "io/pet/psf-file.h"
#include "io/pet/raw.h"
#include "io/pet/scanner-file.h"

const MiFormat *const mi_pet_formats[] = {
    &mi_format_scanner,   &mi_format_lut,
    &mi_format_mask,      &mi_format_his,
    &mi_format_shis,      &mi_format_lmdat,
    &mi_format_petlink,   &mi_format_petlink_header,
    &mi_format_event_csv, &mi_format_event_hdf5,
    &mi_format_npz,       &mi_format_raw,
    &mi_format_psf,       NULL,
};
