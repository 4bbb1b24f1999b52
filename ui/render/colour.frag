// Gives each cell of a plane its colour. src/draw/look.c does the same sums on the host, and the
// program defines the constants that both use. Texels are fetched, as OpenGL ES need not filter
// floats.
uniform sampler2D values;
uniform sampler2D marks;
uniform sampler2D palette; // a row for each map: its MAP_STEPS colours, then those of the marks

uniform vec2 window; // its low end, and 1 / its width
uniform int map;
uniform int scale;
uniform bool has_marks;

out vec4 colour;

float bend(float u) {
  if (scale == SCALE_LOG)
    return log(1.0 + LOG_STRETCH * u) / log(1.0 + LOG_STRETCH);
  return scale == SCALE_SQRT ? sqrt(u) : u;
}

float fraction(float value) {
  float u = clamp((value - window.x) * window.y, 0.0, 1.0);
  bool diverges = map == MAP_DIVERGING;
  float bent = bend(diverges ? abs(2.0 * u - 1.0) : u);
  return diverges ? 0.5 + 0.5 * sign(u - 0.5) * bent : bent;
}

// isnan() may be optimised away.
bool is_finite(float value) {
  return (floatBitsToUint(value) & 0x7f800000u) != 0x7f800000u;
}

void main() {
  ivec2 cell = ivec2(gl_FragCoord.xy);
  float value = texelFetch(values, cell, 0).r;
  int mark = has_marks ? int(texelFetch(marks, cell, 0).r * 255.0 + 0.5) : 0;
  if (mark == 0 && !is_finite(value))
    mark = MARK_ABSENT;
  int entry = mark == 0 ? int(fraction(value) * float(MAP_STEPS - 1) + 0.5) : MAP_STEPS + mark;
  colour = texelFetch(palette, ivec2(entry, map), 0);
}
