"""The Streamlit app. Users' text reaches it only as escaped HTML or in plain-text widgets."""
