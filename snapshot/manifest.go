package snapshot

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"regexp"

	"github.com/edgewire-db/edgewire/engine/types"
)

// Format is the version of the storage format that is written, and the newest that is read.
const Format = 1

const rootName = "EDGEWIRE"

// root is what belongs to no one space.
type root struct {
	// LastOID keeps the OIDs of spaces that have been dropped from coming back.
	LastOID types.OID   `json:"last_oid"`
	Spaces  []rootEntry `json:"spaces"`
	// Node is the folder's identity among the nodes of a cluster.
	Node string `json:"node,omitempty"`
	// Cluster takes the place of Spaces once the folder belongs to one.
	Cluster json.RawMessage `json:"cluster,omitempty"`
}

type rootEntry struct {
	OID  types.OID `json:"oid"`
	Name string    `json:"name"`
}

// manifest is a space's last checkpoint, and says where the commits since are.
type manifest struct {
	Salt        uint32   `json:"salt"`
	Logs        []string `json:"logs"`
	FirstRecord uint64   `json:"first_record"`
	LastFile    uint64   `json:"last_file"`
	// State is the record of a change that makes the catalog and the marks from nothing.
	State  []byte       `json:"state"`
	Tables []tableEntry `json:"tables"`
	Pages  []pageEntry  `json:"vid_pages"`
	// Replica takes the place of Logs in a cluster: it says where in the replicated log the checkpoint stands.
	Replica json.RawMessage `json:"replica,omitempty"`
}

type tableEntry struct {
	OID types.OID `json:"oid"`
	// Name is for people and other readers.
	Name string     `json:"name"`
	Runs []runEntry `json:"runs"`
}

type runEntry struct {
	Rows    fileEntry `json:"rows"`
	Deleted fileEntry `json:"deleted,omitzero"`
}

type pageEntry struct {
	Number uint32    `json:"number"`
	VIDs   fileEntry `json:"vids"`
	// SHA256 tells whether the page has changed, which a CRC could miss.
	SHA256 []byte `json:"sha256"`
}

type fileEntry struct {
	Name   string `json:"file"`
	Size   int64  `json:"size"`
	CRC32C uint32 `json:"crc32c"`
}

func manifestName(space types.OID) string { return fmt.Sprintf("%d.manifest", space) }

// newName returns a name that no file of the space has.
func (m *manifest) newName(space types.OID, extension string) string {
	m.LastFile++
	return fmt.Sprintf("%d-%06d.%s", space, m.LastFile, extension)
}

// spaceFile matches the name of any file of a space, and gives the space's OID.
var spaceFile = regexp.MustCompile(`^(\d+)(?:-\d+\.(?:log|arrow)|\.manifest(?:\.tmp)?)$`)

// files returns the names of the files that the manifest refers to.
func (m *manifest) files() map[string]bool {
	names := map[string]bool{}
	for _, name := range m.Logs {
		names[name] = true
	}
	for _, file := range m.arrowFiles() {
		names[file.Name] = true
	}
	return names
}

// arrowFiles points to the manifest's entry for each file of the checkpoint.
func (m *manifest) arrowFiles() (files []*fileEntry) {
	for _, table := range m.Tables {
		for i := range table.Runs {
			if files = append(files, &table.Runs[i].Rows); table.Runs[i].Deleted.Name != "" {
				files = append(files, &table.Runs[i].Deleted)
			}
		}
	}
	for i := range m.Pages {
		files = append(files, &m.Pages[i].VIDs)
	}
	return files
}

// The root file and the manifests are JSON between these two lines.
const (
	formatLine   = "edgewire format %d\n"
	checksumLine = "crc32c %08x\n"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func seal[T root | manifest](content *T) []byte {
	text, _ := json.MarshalIndent(content, "", "\t") // neither type has anything that JSON refuses
	text = fmt.Appendf(nil, formatLine+"%s\n", Format, text)
	return fmt.Appendf(text, checksumLine, crc32.Checksum(text, castagnoli))
}

func unseal[T root | manifest](path string, text []byte) (*T, error) {
	var format int
	if _, err := fmt.Fscanf(bytes.NewReader(text), formatLine, &format); err != nil {
		return nil, errors.New("it does not start with a format's number")
	}
	if format > Format {
		return nil, &FormatError{path, format}
	}
	end := max(len(text)-len(fmt.Sprintf(checksumLine, 0)), 0)
	if string(text[end:]) != fmt.Sprintf(checksumLine, crc32.Checksum(text[:end], castagnoli)) {
		return nil, errChecksum
	}
	_, text, _ = bytes.Cut(text[:end], []byte("\n"))
	content, decoder := new(T), json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	return content, decoder.Decode(content)
}

var errChecksum = errors.New("its checksum does not match")
