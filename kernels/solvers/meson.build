core_resources += []
