#include "io/pet/read-settings.h"

#define MAX_REPEATS 16384

const MiSetting mi_setting_record_layout = {
    .key = "record-layout",
    .label = N_("Record layout"),
    .help = N_("The fields of each event, for files that do not name them"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "auto",
    .choices =
        (const MiChoice[]){
            {"auto", N_("From the content")},
            {"plain", N_("Detectors only")},
            {"tof", N_("Time of flight")},
            {"randoms", N_("Randoms")},
            {"tof-randoms", N_("Time of flight, randoms")},
            {"doi", N_("Depths")},
            {"doi-tof", N_("Depths, time of flight")},
            {"doi-randoms", N_("Depths, randoms")},
            {"doi-tof-randoms", N_("Depths, time of flight, randoms")},
            {"cartesian", N_("x, y, z, t twice")},
            {"cylindrical", N_("r, φ, z, t twice")},
            {NULL},
        },
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_setting_events = {
    .key = "events",
    .label = N_("Events"),
    .help = N_("Which events to take; trues, scatter and randoms need a simulation’s labels"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "all",
    .choices =
        (const MiChoice[]){
            {"all", N_("Prompts and delayeds")},
            {"prompts", N_("Prompts")},
            {"delayeds", N_("Delayeds")},
            {"trues", N_("Trues")},
            {"scatter", N_("Scatter")},
            {"randoms", N_("Randoms")},
            {NULL},
        },
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_setting_scatter_kinds = {
    .key = "scatter-kinds",
    .label = N_("Counted as scatter"),
    .help = N_("The interactions for which a simulated event is labelled as scatter"),
    .kind = MI_SETTING_CHOICE,
    .fallback = "phantom",
    .choices =
        (const MiChoice[]){
            {"compton", N_("Compton in the phantom")},
            {"phantom", N_("Any in the phantom")},
            {"any", N_("In the detectors too")},
            {NULL},
        },
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

#define NUMBERS(setting_kind, n, from, to) \
  .kind = (setting_kind), .count = (n), .low = (from), .high = (to), .section = MI_SECTION_DATA, \
  .advanced = TRUE
#define SWITCH \
  .kind = MI_SETTING_SWITCH, .fallback = "false", .section = MI_SECTION_DATA, .advanced = TRUE

const MiSetting mi_setting_time_window = {
    .key = "time-window",
    .label = N_("Time window"),
    .unit = "s",
    .help = N_("Take the events from a start to an end on the file’s clock"),
    NUMBERS(MI_SETTING_NUMBER, 2, 0, G_MAXUINT32 / 1000.0),
};

const MiSetting mi_setting_energy_window = {
    .key = "energy-window",
    .label = N_("Energy window"),
    .unit = "keV",
    .help = N_("The least and the greatest energy of a photon that is taken"),
    NUMBERS(MI_SETTING_NUMBER, 2, 0, 1e6),
};

const MiSetting mi_setting_coincidence_window = {
    .key = "coincidence-window",
    .label = N_("Coincidence window"),
    .unit = "ns",
    .help = N_("Two singles at most this far apart are a coincidence"),
    .fallback = "10",
    NUMBERS(MI_SETTING_NUMBER, 1, 0, 1e6),
};

const MiSetting mi_setting_crystal_rotation = {
    .key = "crystal-rotation",
    .label = N_("Rotation"),
    .unit = N_("crystals"),
    .help = N_("The scanner’s crystal that the file calls 0, counted round the ring"),
    NUMBERS(MI_SETTING_INTEGER, 1, -MAX_REPEATS, MAX_REPEATS),
};

const MiSetting mi_setting_mirror_crystals = {
    .key = "mirror-crystals",
    .label = N_("Mirror"),
    .help = N_("The file counts the crystals the other way round the ring"),
    SWITCH,
};

const MiSetting mi_setting_reverse_tof = {
    .key = "reverse-tof",
    .label = N_("Reverse the time of flight"),
    .help = N_("The file’s times of flight have the opposite sign"),
    SWITCH,
};

const MiSetting mi_setting_gate_mask = {
    .key = "gate-mask",
    .label = N_("Column mask"),
    .help = N_("The zeros and ones given to GATE’s setCoincidenceMask"),
    .kind = MI_SETTING_TEXT,
    .section = MI_SECTION_DATA,
    .advanced = TRUE,
};

const MiSetting mi_setting_gate_positions = {
    .key = "gate-positions",
    .label = N_("Use detected positions"),
    .help = N_("Draw each line between the detected positions, and ignore the crystals’ ids"),
    SWITCH,
};

#define REPEATS(setting_key, setting_label, setting_help) \
  { \
    .key = (setting_key), .label = (setting_label), .help = (setting_help), \
    NUMBERS(MI_SETTING_INTEGER, 2, 1, MAX_REPEATS) \
  }

const MiSetting mi_setting_gate_sectors = REPEATS(
    "gate-sectors", N_("Sectors"), N_("GATE’s rsectors round the ring, and along the axis"));
const MiSetting mi_setting_gate_modules = REPEATS(
    "gate-modules", N_("Modules"), N_("The modules of a sector, across and along the axis"));
const MiSetting mi_setting_gate_submodules =
    REPEATS("gate-submodules", N_("Submodules"),
            N_("The submodules of a module, across and along the axis"));
const MiSetting mi_setting_gate_crystals = REPEATS(
    "gate-crystals", N_("Crystals"), N_("The crystals of a submodule, across and along the axis"));

const MiSetting *const mi_pet_read_settings[] = {
    &mi_setting_record_layout,      &mi_setting_gate_mask,
    &mi_setting_gate_sectors,       &mi_setting_gate_modules,
    &mi_setting_gate_submodules,    &mi_setting_gate_crystals,
    &mi_setting_gate_positions,     &mi_setting_crystal_rotation,
    &mi_setting_mirror_crystals,    &mi_setting_reverse_tof,
    &mi_setting_coincidence_window, &mi_setting_energy_window,
    &mi_setting_time_window,        &mi_setting_events,
    &mi_setting_scatter_kinds,      NULL,
};
