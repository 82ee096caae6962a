"""Learn: the idea in seven steps, on a table small enough to read whole."""

from hdcdash.ui.frame import navigation
from hdcdash.ui.learn.layout import chosen_step, show_step

navigation("Learn")
show_step(chosen_step())
