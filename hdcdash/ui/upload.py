"""Take in a visitor's file."""

import streamlit as st

from hdcdash.reading import read_table
from hdcdash.table import TableError
from hdcdash.ui.workspace import Upload, Workspace


def uploader(space: Workspace) -> None:
    def take() -> None:
        if file := st.session_state["file"]:
            try:
                space.upload = Upload(file.name, read_table(file.getvalue()))
                space.switch_table(None)
            except TableError as error:
                space.notices.append(str(error))

    st.file_uploader("Or upload a CSV", key="file", on_change=take)
