// The renderer's parts, for the rest of this folder.
#pragma once

#include "render/painter.h"
#include "render/renderer.h"

// NULL where there is no usable OpenGL, and after the shut-down.
MiPainter *mi_renderer_get_painter(MiRenderer *self);
// NULL where textures are not to be shared. Jobs on the worker may call it.
MiSharing *mi_renderer_get_sharing(MiRenderer *self);
// Puts it in the status that a shared texture has failed.
void mi_renderer_report_sharing_lost(MiRenderer *self, const GError *cause);
