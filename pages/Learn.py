"""Learn: the idea in seven steps, on a table small enough to read whole."""

from hdcdash.ui.frame import frame
from hdcdash.ui.learn.layout import chosen_step, show_step

with frame("Learn", has_table=False) as tab:
    show_step(chosen_step(tab))
