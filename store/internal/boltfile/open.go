// Package boltfile is the archive as a file: its lock, its format version, a set
// of objects named by their content, the name of the one at their head, and the
// cache. bbolt locks and writes; package pages reads.
package boltfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"hulldb/internal/scratch"
	"hulldb/migrations"
	"hulldb/store/internal/fault"
	"hulldb/store/internal/layout"
	"hulldb/store/internal/pages"
)

const (
	headBucket    = "hulldb"
	cacheBucket   = "hulldb.cache"
	objectsBucket = "hulldb.objects"

	// batchBytes is the size of the objects written in one transaction. bbolt
	// holds them in memory twice.
	batchBytes = 16 << 20
	// writerMapBytes is address space, not memory. Each time that its map must
	// grow, bbolt copies the whole batch.
	writerMapBytes = 1 << 30
)

// Config says where an archive is and how to open it.
type Config struct {
	Path        string
	Wait, Yield time.Duration
	OnWait      func()
	// BatchBytes bounds a transaction, and CacheBytes the cache.
	BatchBytes, CacheBytes int64
	// Pending and Migrate are those of package migrations.
	Pending func(*bolt.Tx) (int, error)
	Migrate func(*bolt.DB) error
	// BeforeCommit, if not nil, can fail a transaction that is about to commit.
	BeforeCommit func() error
}

// NewConfig returns the usual settings for the archive at path.
func NewConfig(path string, wait time.Duration, onWait func()) Config {
	return Config{
		Path: path, Wait: wait, Yield: min(usualYield, wait/2), OnWait: onWait,
		BatchBytes: batchBytes, CacheBytes: cacheBytes,
		Pending: migrations.Pending, Migrate: migrations.Run,
	}
}

// A File is an open, locked archive. Its reads are safe for concurrent use while
// nothing is being written.
type File struct {
	config Config
	db     *bolt.DB
	file   *os.File
	pages  *pages.File
	// outdated is set if the file has an older format.
	outdated bool
	// batch holds the objects that are not yet written.
	batch      map[layout.Digest][]byte
	batchBytes int64
	// draft is set until a new archive has its name.
	draft *scratch.Draft
}

// OpenToRead opens an archive under a shared lock. One of an older format is read
// through an upgraded temporary copy.
func OpenToRead(c Config) (*File, error) {
	w := newWaiter(c)
	w.yield()
	f, err := w.open(false)
	if err != nil || !f.outdated {
		return f, err
	}
	defer f.Close()
	clone, err := scratch.New(filepath.Dir(c.Path))
	if err != nil {
		return nil, err
	}
	if err = f.pages.Verify(); err == nil {
		_, err = io.Copy(clone, f.file)
	}
	if err != nil {
		clone.Close()
		return nil, err
	}
	return adopt(c, clone)
}

// OpenToWrite opens an existing archive under an exclusive lock, and upgrades one
// of an older format.
func OpenToWrite(c Config) (*File, error) {
	w := newWaiter(c)
	w.insists = true
	f, err := w.openVerified()
	if err != nil {
		return nil, err
	}
	scratch.Sweep(filepath.Dir(c.Path))
	if f.outdated {
		return f.upgraded()
	}
	return f, nil
}

// openVerified looks the file over under a shared lock before it opens it for
// writing, because bbolt may write to a file, or panic, in the act of opening it.
func (w *waiter) openVerified() (*File, error) {
	f, err := w.open(false)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(f.pages.Verify(), f.Close()); err != nil {
		return nil, err
	}
	return w.open(true)
}

// NewDraft returns a new archive, which has no name until Publish.
func NewDraft(c Config) (*File, error) {
	scratch.Sweep(filepath.Dir(c.Path))
	draft, err := scratch.NewDraft(filepath.Dir(c.Path))
	if err != nil {
		return nil, fmt.Errorf("cannot create the archive in %s: %w. Check that the folder exists and can be written", filepath.Dir(c.Path), cause(err))
	}
	f, err := adopt(c, draft.File)
	if err != nil {
		draft.Discard()
		return nil, err
	}
	f.draft = draft
	return f, nil
}

// Publish names and closes a new archive. It fails with fs.ErrExist if another
// process has made one there meanwhile.
func (f *File) Publish() error {
	return f.draft.Publish(f.config.Path, f.db.Close)
}

// Close releases the lock, and forgets whatever was not committed.
func (f *File) Close() error {
	err := f.db.Close()
	if f.draft != nil {
		f.draft.Discard()
	}
	return err
}

// adopt opens a private file for writing and brings it to the current format.
func adopt(c Config, file *os.File) (*File, error) {
	f, err := lock(c, file, true)
	if err != nil {
		return nil, err
	}
	return f.upgraded()
}

func (f *File) upgraded() (*File, error) {
	err := guard(func() error { return f.config.Migrate(f.db) })
	if err == nil {
		err = f.refresh()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	f.outdated = false
	return f, nil
}

// tryOpen makes one attempt. It fails with bbolt's ErrTimeout if another is due.
func tryOpen(c Config, writable bool) (*File, error) {
	info, err := os.Stat(c.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("archive %s %w. Check the path, or import something to create it", c.Path, fault.ErrNotFound)
	case err != nil:
		return nil, fmt.Errorf("cannot open the archive %s: %w", c.Path, cause(err))
	case info.IsDir():
		return nil, fault.NotArchive("a folder")
	case !info.Mode().IsRegular():
		return nil, fault.NotArchive("not an ordinary file")
	case info.Size() == 0:
		return nil, fault.NotArchive("an empty file")
	case writable && info.Mode().Perm()&0o222 == 0: // The mark binds the superuser too.
		return nil, fmt.Errorf("cannot change the archive %s: it is read-only (%w). Make it writable, or work on a copy", c.Path, fs.ErrPermission)
	}
	flag, purpose := os.O_RDONLY, "reading"
	if writable {
		flag, purpose = os.O_RDWR, "writing"
	}
	file, err := os.OpenFile(c.Path, flag, 0)
	if err != nil {
		return nil, fmt.Errorf("cannot open the archive %s for %s: %w. Check its permissions", c.Path, purpose, cause(err))
	}
	f, err := lock(c, file, writable)
	if err != nil {
		return nil, diagnose(c.Path, err)
	}
	if err := f.inspect(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// lock hands the file to bbolt, which locks it and will close it.
func lock(c Config, file *os.File, writable bool) (*File, error) {
	f := &File{config: c, file: file, batch: map[layout.Digest][]byte{}}
	options := &bolt.Options{
		Timeout:      time.Nanosecond, // one attempt: zero would wait for ever
		ReadOnly:     !writable,
		PageSize:     pages.Size,
		NoStatistics: true,
		OpenFile:     func(string, int, os.FileMode) (*os.File, error) { return file, nil },
	}
	if writable && runtime.GOOS != "windows" { // Windows would make the file as large as the map.
		options.InitialMmapSize = writerMapBytes
	}
	err := guard(func() (err error) {
		f.db, err = bolt.Open(c.Path, 0, options)
		return err
	})
	if err != nil {
		file.Close()
		return nil, err
	}
	f.db.AllocSize = 0 // grow the file by what is needed, not by 16 MiB
	return f, nil
}

// diagnose explains why bbolt refused a file, if its first pages show why.
func diagnose(path string, refusal error) error {
	if errors.Is(refusal, bolterrors.ErrTimeout) {
		return refusal
	}
	if file, err := os.Open(path); err == nil {
		defer file.Close()
		if err := (&File{file: file}).refresh(); err != nil {
			return err
		}
	}
	return fmt.Errorf("cannot open the archive %s: %w", path, refusal)
}

// refresh reads the meta pages.
func (f *File) refresh() error {
	info, err := f.file.Stat()
	if err != nil {
		return err
	}
	current, err := pages.Open(f.file, info.Size())
	if err == nil {
		f.pages = current
	}
	return err
}

// inspect checks that the locked file is an archive of a known format, and is
// still the one at the path.
func (f *File) inspect() error {
	locked, err := f.file.Stat()
	if err != nil {
		return err
	}
	if named, err := os.Stat(f.config.Path); err != nil || !os.SameFile(locked, named) {
		return bolterrors.ErrTimeout
	}
	if err := f.refresh(); err != nil {
		return err
	}
	// Any one of our buckets will do, so that a damaged name is seen as damage.
	ours := false
	err = f.pages.Each(nil, func(e *pages.Element) error {
		ours = ours || strings.HasPrefix(string(e.Key), headBucket)
		return nil
	})
	if err != nil {
		return err
	}
	if !ours {
		return pages.ErrForeign
	}
	// bbolt is about to read this bucket.
	if err := f.pages.Each([]string{headBucket}, func(*pages.Element) error { return nil }); err != nil {
		return err
	}
	return guard(func() error { return f.db.View(f.checkFormat) })
}

func (f *File) checkFormat(tx *bolt.Tx) error {
	pending, err := f.config.Pending(tx)
	if err != nil && !errors.Is(err, fault.ErrNewerFormat) {
		return fault.Damaged(err.Error())
	}
	f.outdated = pending > 0
	return err
}

// guard turns a panic in bbolt, or a fault in its memory map, into an error.
func guard(call func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if r := recover(); r != nil {
			err = fault.Damaged(fmt.Sprint("its pages cannot be followed (", r, ")"))
		}
	}()
	return call()
}

// cause strips the operation and the path from a file error.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
