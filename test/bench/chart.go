package main

import (
	"fmt"
	"html"
	"math"
	"strings"
)

// The chart's layout, in pixels.
const (
	chartWidth = 760
	plotLeft   = 150
	plotRight  = 570
	plotTop    = 96
	rowHeight  = 28
)

// chartStyle paints its own ground, so the chart is legible on a page of any
// colour. Blue and orange stay apart for colour-blind readers.
const chartStyle = `<style>
text { font: 13px system-ui, sans-serif; fill: #1f2328 }
.ground { fill: #ffffff; stroke: #d1d9e0 } .rule { stroke: #d1d9e0 } .mark { stroke: #1f2328; stroke-width: 2 }
.faster { fill: #54a0f0 } .slower { fill: #e8710a } .quiet { fill: #59636e } .strong { font-weight: 600 }
@media (prefers-color-scheme: dark) {
  text { fill: #f0f6fc } .ground { fill: #0d1117; stroke: #3d444d } .rule { stroke: #3d444d } .mark { stroke: #f0f6fc }
  .faster { fill: #2f74d0 } .quiet { fill: #9198a1 }
}
</style>
`

type canvas struct{ strings.Builder }

func (c *canvas) text(x, y float64, anchor, class, text string) {
	fmt.Fprintf(c, `<text x="%.1f" y="%.1f" text-anchor="%s" class="%s">%s</text>`+"\n", x, y+4.5, anchor, class, html.EscapeString(text))
}

func (c *canvas) bar(from, to, y float64, class string) {
	fmt.Fprintf(c, `<rect x="%.1f" y="%.1f" width="%.1f" height="14" class="%s"/>`+"\n", min(from, to), y-7, math.Abs(to-from), class)
}

func (c *canvas) upright(x, top, bottom float64, class string) {
	fmt.Fprintf(c, `<path d="M%.1f %.1fV%.1f" class="%s"/>`+"\n", x, top, bottom, class)
}

// chart draws each standing as a bar from 1 on a logarithmic axis, on which a
// loss is as long as a win by the same factor. The last is the mean.
func chart(about string, standings []standing) string {
	low, high := -1.0, 1.0 // powers of ten
	for _, s := range standings {
		for _, x := range where([]float64{s.ratio, s.target}, func(x float64) bool { return x > 0 }) {
			low, high = min(low, math.Floor(math.Log10(x))), max(high, math.Ceil(math.Log10(x)))
		}
	}
	at := func(x float64) float64 { return plotLeft + (math.Log10(x)-low)/(high-low)*(plotRight-plotLeft) }
	bottom := float64(plotTop + rowHeight*len(standings))

	const title = "How many times as fast as the fastest peer Edgewire is"
	var c canvas
	fmt.Fprintf(&c, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]g" viewBox="0 0 %[1]d %[2]g" role="img">
<title>%[3]s</title>
%[4]s<rect x="0.5" y="0.5" width="%[5]d" height="%[6]g" rx="6" class="ground"/>
`, chartWidth, bottom+40, title, chartStyle, chartWidth-1, bottom+39)
	c.text(20, 24, "start", "strong", title)
	c.text(20, 44, "start", "quiet", about+". Logarithmic scale.")
	c.legend(74)
	for power := low; power <= high; power++ {
		c.upright(at(math.Pow(10, power)), plotTop, bottom, "rule")
		c.text(at(math.Pow(10, power)), bottom+16, "middle", "quiet", exactly(math.Pow10(int(power)))+"×")
	}
	for i, s := range standings {
		y, weight := plotTop+rowHeight*(float64(i)+0.5), ""
		if i == len(standings)-1 {
			weight = "strong"
		}
		c.text(plotLeft-10, y, "end", weight, s.name)
		figure := "none"
		if s.ratio > 0 {
			class := "faster"
			if figure = rounded(s.ratio) + "×"; s.ratio < 1 {
				class = "slower"
			}
			c.bar(at(1), at(s.ratio), y, class)
		}
		if s.hasTarget() {
			c.upright(at(s.target), y-11, y+11, "mark")
		}
		c.text(plotRight+66, y, "end", weight, figure)
		c.text(plotRight+82, y, "start", "quiet", s.peer)
	}
	return c.String() + "</svg>\n"
}

func (c *canvas) legend(y float64) {
	for i, class := range []string{"slower", "faster"} {
		x := float64(plotLeft + 90*i)
		c.bar(x, x+14, y, class)
		c.text(x+20, y, "start", "", class)
	}
	c.upright(plotLeft+186, y-9, y+9, "mark")
	c.text(plotLeft+196, y, "start", "", "target")
	c.text(plotRight+82, y, "start", "quiet", "Fastest peer")
}
