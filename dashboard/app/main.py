"""The script that Streamlit runs for every page and every click."""

if __name__ == "__main__":
    from shoptwin.dashboard.app.gate import show_sign_out
    from shoptwin.dashboard.app.shell import show_app

    show_app()
    show_sign_out()
