// Detector faults that a user asks the simulator for.
#pragma once

#include "base/settings.h"
#include "pet/inspect/damage.h"

extern const MiSetting mi_setting_faults;

// `text` may be NULL. The scanner is borrowed.
MiDamage *mi_faults_parse(const char *text, const MiScanner *scanner, GError **error);
