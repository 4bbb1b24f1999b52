// What a file of PET data may leave unsaid, and which of its events are wanted.
#pragma once

#include "base/settings.h"

// "record-layout": which fields an .lmDat record has. Its default is "auto".
extern const MiSetting mi_setting_record_layout;

// The choices of mi_setting_events.
typedef enum {
  MI_TAKE_ALL, // prompts, with the delayeds beside them
  MI_TAKE_PROMPTS,
  MI_TAKE_DELAYEDS, // these and the following take the place of the prompts
  MI_TAKE_TRUES,
  MI_TAKE_SCATTER,
  MI_TAKE_RANDOMS,
} MiTake;

// The choices of mi_setting_scatter_kinds.
typedef enum {
  MI_SCATTER_COMPTON,
  MI_SCATTER_PHANTOM,
  MI_SCATTER_ANY,
} MiScatterKinds;

extern const MiSetting mi_setting_scatter_kinds, mi_setting_gate_positions;
extern const MiSetting mi_setting_events, mi_setting_time_window, mi_setting_energy_window;
extern const MiSetting mi_setting_crystal_rotation, mi_setting_mirror_crystals;
extern const MiSetting mi_setting_reverse_tof, mi_setting_coincidence_window;
extern const MiSetting mi_setting_gate_mask, mi_setting_gate_sectors, mi_setting_gate_modules;
extern const MiSetting mi_setting_gate_submodules, mi_setting_gate_crystals;

// All of the above, ending with NULL.
extern const MiSetting *const mi_pet_read_settings[];
