"""What stands between the network and Streamlit: addresses, origins and the sign-in."""
