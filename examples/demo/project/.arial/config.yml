verify: node --test
