// Zooms and pans coloured cells onto pixels. There are usually far more pixels than cells, which is
// why the colouring is a pass of its own.
uniform sampler2D colours;

uniform vec4 to_cells; // cell = pixel * xy + zw
uniform ivec2 size;    // in cells
uniform ivec2 samples; // in each pixel
uniform float opacity;
uniform bool blue_first;

out vec4 colour;

vec4 colour_at(vec2 point) {
  ivec2 wanted = ivec2(floor(point * to_cells.xy + to_cells.zw));
  ivec2 cell = clamp(wanted, ivec2(0), size - 1);
  return texelFetch(colours, cell, 0) * float(cell == wanted);
}

// Cells smaller than a pixel are averaged, so that no thin stripe drops out.
void main() {
  vec2 spacing = 1.0 / vec2(samples), first = floor(gl_FragCoord.xy) + 0.5 * spacing;
  vec2 place = vec2(0.0);
  vec4 sum = vec4(0.0);
  do {
    sum += colour_at(first + place * spacing);
    place = place.x + 1.0 < float(samples.x) ? place + vec2(1.0, 0.0) : vec2(0.0, place.y + 1.0);
  } while (place.y < float(samples.y));
  sum *= opacity * spacing.x * spacing.y;
  colour = blue_first ? sum.bgra : sum;
}
