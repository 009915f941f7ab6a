"""How time passes on the floor. What comes next is for a policy to say."""
