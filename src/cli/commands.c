#include "cli/command.h"

extern const MiCommand mi_command_backproject;
extern const MiCommand mi_command_convert;
extern const MiCommand mi_command_devices;
extern const MiCommand mi_command_example;
extern const MiCommand mi_command_footprint;
extern const MiCommand mi_command_formats;
extern const MiCommand mi_command_info;
extern const MiCommand mi_command_inspect;
extern const MiCommand mi_command_lesson;
extern const MiCommand mi_command_matrix;
extern const MiCommand mi_command_measure;
extern const MiCommand mi_command_merge;
extern const MiCommand mi_command_normalise;
extern const MiCommand mi_command_project;
extern const MiCommand mi_command_reconstruct;
extern const MiCommand mi_command_run;
extern const MiCommand mi_command_scanner;
extern const MiCommand mi_command_sequence;
extern const MiCommand mi_command_simulate;

const MiCommand *mi_command_at(guint index) {
  static const MiCommand *const commands[] = {
      &mi_command_reconstruct, &mi_command_run,       &mi_command_merge,    &mi_command_project,
      &mi_command_backproject, &mi_command_matrix,    &mi_command_inspect,  &mi_command_measure,
      &mi_command_convert,     &mi_command_normalise, &mi_command_info,     &mi_command_footprint,
      &mi_command_scanner,     &mi_command_simulate,  &mi_command_sequence, &mi_command_lesson,
      &mi_command_example,     &mi_command_formats,   &mi_command_devices,
  };
  return index < G_N_ELEMENTS(commands) ? commands[index] : NULL;
}
