"""Learn: the idea step by step, on a table small enough to read whole."""

from hdcdash.ui.opening import page_imports

with page_imports():
    from hdcdash.ui.frame import frame
    from hdcdash.ui.learn.layout import chosen_step, show_recap, show_step

with frame("Learn", has_table=False) as tab:
    if step := chosen_step(tab):
        show_step(tab, step)
    else:
        show_recap(tab)
