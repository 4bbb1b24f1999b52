// Chooses a second image to blend with the one on show: an attenuation map, a CT, another run.
//
// Signal:
//   changed ()
#pragma once

#include "app/image/slices.h"

#include <adwaita.h>

#define MI_TYPE_FUSION_BAR (mi_fusion_bar_get_type())
G_DECLARE_FINAL_TYPE(MiFusionBar, mi_fusion_bar, MI, FUSION_BAR, AdwBin)

// Its actions: fusion.map for the study's attenuation map, fusion.run with a run's place in the
// document's list, fusion.file with a path as a byte string, and fusion.browse.
MiFusionBar *mi_fusion_bar_new(MiDocument *document);

// NULL where none is chosen, and while the bar is hidden, as it is at first.
MiVolume *mi_fusion_bar_get_volume(MiFusionBar *self);
MiShading *mi_fusion_bar_get_shading(MiFusionBar *self);
double mi_fusion_bar_get_opacity(MiFusionBar *self);

// Opens the bar with the study's attenuation map.
void mi_fusion_bar_show_map(MiFusionBar *self);
// That map follows the stroke, whose end sets the study's shift.
void mi_fusion_bar_drag_map(MiFusionBar *self, const MiStroke *stroke);
