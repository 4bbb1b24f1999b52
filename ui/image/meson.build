window_resources += []
