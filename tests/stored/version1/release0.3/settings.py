SHARE = 0.75


def share_of(count):
    return SHARE * count
