import fc from 'fast-check';

// Every run tries the same cases. OLDNEWS_SEED tries others.
fc.configureGlobal({ seed: Number(process.env.OLDNEWS_SEED ?? 2011) });
