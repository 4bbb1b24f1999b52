// Chooses a second image to blend with the one on show: an attenuation map, a CT, another run.
//
// Signal:
//   changed ()
#pragma once

#include "app/document.h"
#include "render/shading.h"

#include <adwaita.h>

#define MI_TYPE_FUSION_BAR (mi_fusion_bar_get_type())
G_DECLARE_FINAL_TYPE(MiFusionBar, mi_fusion_bar, MI, FUSION_BAR, AdwBin)

// Its actions: fusion.run with a run's place in the document's list, fusion.file with
// a path as a byte string, and fusion.browse.
MiFusionBar *mi_fusion_bar_new(MiDocument *document);

// NULL where none is chosen, and while the bar is hidden, as it is at first.
MiVolume *mi_fusion_bar_get_volume(MiFusionBar *self);
MiShading *mi_fusion_bar_get_shading(MiFusionBar *self);
double mi_fusion_bar_get_opacity(MiFusionBar *self);
