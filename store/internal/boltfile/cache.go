package boltfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"maps"
	"slices"
	"time"

	bolt "go.etcd.io/bbolt"

	"hulldb/store/internal/codec"
	"hulldb/store/internal/pages"
)

const (
	// cacheBytes bounds the cache's keys and values: some thousands of sections.
	cacheBytes = 16 << 20
	// largestShare keeps out an entry of more than one part in this many of the
	// cache, which would evict much to save one result.
	largestShare = 8
	// cacheWait is the longest that remembering waits for the lock.
	cacheWait = 50 * time.Millisecond
	// keySize and serialSize are the sizes of the fields before an entry's result.
	keySize, serialSize = 32, 8
)

// Cached returns the result stored under a key. A damaged entry is a miss.
func (f *File) Cached(key [keySize]byte) ([]byte, bool) {
	e, err := f.pages.Find([]string{cacheBucket}, string(key[:]))
	if err != nil || e == nil {
		return nil, false
	}
	payload, err := unseal(e)
	if err != nil {
		return nil, false
	}
	_, result, ok := parseEntry(key[:], payload)
	return result, ok
}

// parseEntry splits an entry's payload. The entry repeats its key, so that the
// checksum covers that too.
func parseEntry(key, payload []byte) (serial uint64, result []byte, ok bool) {
	if len(payload) < keySize+serialSize || !bytes.Equal(payload[:keySize], key) {
		return 0, nil, false
	}
	return binary.LittleEndian.Uint64(payload[keySize:]), payload[keySize+serialSize:], true
}

// CacheUsage returns the number of entries in the cache, their size and its limit.
func (f *File) CacheUsage() (entries int, size, limit int64, err error) {
	err = f.pages.Each([]string{cacheBucket}, func(e *pages.Element) error {
		entries, size = entries+1, size+int64(len(e.Key))+e.Size
		return nil
	})
	return entries, size, f.config.CacheBytes, err
}

// Remember adds results to the cache of an archive of the current format, if it
// is free soon, and evicts the oldest beyond the limit.
func Remember(c Config, results map[[keySize]byte][]byte) error {
	c.Wait, c.OnWait = min(c.Wait, cacheWait), nil
	f, err := newWaiter(c).openVerified()
	if err != nil {
		return err
	}
	defer f.Close()
	if f.outdated {
		return nil
	}
	keys := slices.SortedFunc(maps.Keys(results), func(a, b [keySize]byte) int { return compareNames(a, b) })
	return f.update(func(tx *bolt.Tx) error {
		cache := tx.Bucket([]byte(cacheBucket))
		serial, err := cache.NextSequence()
		if err != nil {
			return err
		}
		for _, key := range keys {
			if int64(len(results[key])) > c.CacheBytes/largestShare {
				continue
			}
			payload := slices.Concat(key[:], binary.LittleEndian.AppendUint64(nil, serial), results[key])
			if err := cache.Put(key[:], codec.Seal(payload)); err != nil {
				return err
			}
		}
		return evict(cache, c.CacheBytes)
	})
}

// evict deletes entries, damaged ones first and then the oldest, until the rest fit.
func evict(cache *bolt.Bucket, limit int64) error {
	type entry struct {
		key, block []byte
		serial     uint64
	}
	var entries []entry
	var size int64
	cursor := cache.Cursor()
	for key, block := cursor.First(); key != nil; key, block = cursor.Next() {
		entries = append(entries, entry{key: key, block: block})
		size += int64(len(key) + len(block))
	}
	if size <= limit {
		return nil
	}
	for i, e := range entries {
		if payload, err := codec.Unseal(e.block); err == nil {
			entries[i].serial, _, _ = parseEntry(e.key, payload)
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.serial, b.serial) })
	for ; size > limit; entries = entries[1:] {
		size -= int64(len(entries[0].key) + len(entries[0].block))
		if err := cache.Delete(entries[0].key); err != nil {
			return err
		}
	}
	return nil
}

func emptyCache(tx *bolt.Tx) error {
	if err := tx.DeleteBucket([]byte(cacheBucket)); err != nil {
		return err
	}
	_, err := tx.CreateBucket([]byte(cacheBucket))
	return err
}
