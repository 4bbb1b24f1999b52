#include "io/pet/crystal-map.h"
#include "io/pet/data-formats.h"
#include "io/pet/psf-file.h"
#include "io/pet/scanner-file.h"

const MiFormat *const mi_pet_formats[] = {
    &mi_format_scanner,
    &mi_format_crystal_map,
    &mi_format_lut,
    &mi_format_mask,
    &mi_format_his,
    &mi_format_shis,
    &mi_format_lmdat,
    &mi_format_petlink,
    &mi_format_petlink_header,
    &mi_format_siemens_sinogram,
    &mi_format_ptd,
    &mi_format_stir,
    &mi_format_inveon,
    &mi_format_safir,
    &mi_format_gate_ascii,
    &mi_format_gate_root,
    &mi_format_lmf,
    &mi_format_event_csv,
    &mi_format_event_hdf5,
    &mi_format_npz,
    &mi_format_psf,
    NULL,
};
