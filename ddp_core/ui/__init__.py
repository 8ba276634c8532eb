"""Streamlit components, session state and the solver process."""
