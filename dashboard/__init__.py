"""Charts, the HTML report and the Streamlit pages."""
