package main_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"mime"
	"strings"
	"testing"

	"github.com/guildhall-hq/guildhall/adapters/blob/blobtest"
	"github.com/guildhall-hq/guildhall/adapters/store/storetest"
	"github.com/guildhall-hq/guildhall/core"
)

func wantRoundTrip(uploader, downloader client, ticket string, file part) reply {
	t := uploader.node.t
	t.Helper()
	got := as[attachment](uploader.attach(ticket, file))
	storetest.WantEqual(t, got, attachment{ID: got.ID, Filename: file.name, Size: len(file.content), SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(file.content)))})
	download := downloader.get("/attachments/" + got.ID + "/content").want(200)
	storetest.WantEqual(t, download.body == file.content, true)
	return download
}

func TestAFileNameIsData(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		ticket := owner.newTicket(owner.newProject(), nil).Key
		names := []string{"../up.txt", `C:\dir\file.txt`, "a/b/", "..", "報告書 🎉.txt", "ملف.txt", `a"; filename="b.html`, "100%25.txt", strings.Repeat("é", 255)}
		for _, name := range names {
			download := wantRoundTrip(owner.client, owner.client, ticket, part{field: "file", name: name})

			disposition, params, err := mime.ParseMediaType(download.header.Get("Content-Disposition"))
			storetest.Must(t, err)
			storetest.WantEqual(t, disposition, "attachment")
			storetest.WantEqual(t, params, map[string]string{"filename": strings.NewReplacer("/", "_", `\`, "_").Replace(name)})
		}

		var ids []string
		for _, listed := range itemsOf[attachment](owner.get("/tickets/" + ticket + "/attachments")) {
			ids = append(ids, listed.ID)
		}
		storetest.WantEqual(t, owner.blobsOnDisk(), ids)
	})
}

func TestAFileNameIsReadAsItsClientWroteIt(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		target := "/tickets/" + owner.newTicket(owner.newProject(), nil).Key + "/attachments"
		for written, want := range map[string]string{
			`filename="a%22b é%20.txt"`: `a"b é%20.txt`, `filename="..\dir\"`: `..\dir\`, `filename="C:\dir\a"`: `C:\dir\a`,
			`filename="a\\b"`: `a\b`, `filename="a\"b"`: `a"b`, `filename*=utf-8''%2522`: "%22",
		} {
			sent := "--" + formBoundary + "\r\nContent-Disposition: form-data; name=\"file\"; " + written + "\r\n\r\n" + formEnd
			storetest.WantEqual(t, as[attachment](owner.sendForm(target, verbatim(sent))).Filename, want)
		}
	})
}

func TestNoDownloadRenders(t *testing.T) {
	const bare = "application/octet-stream"
	inEachOrg(t, func(t *testing.T, owner member) {
		ticket := owner.newTicket(owner.newProject(), nil).Key
		for given, want := range map[string]string{
			"text/html": bare, "TEXT/HTML; charset=utf-8": bare, "image/svg+xml": bare, "application/xhtml+xml": bare, "text/xml": bare,
			"text/javascript": bare, "image/png, text/html": bare, "": bare, "image/png": "image/png", "application/json": "application/json",
		} {
			header := wantRoundTrip(owner.client, owner.client, ticket, part{"file", "page.html", given, "<svg><script>1</script></svg>"}).header

			storetest.WantEqual(t, []string{header.Get("Content-Type"), header.Get("X-Content-Type-Options")}, []string{want, "nosniff"})
			wantMention(t, header.Get("Content-Security-Policy"), "sandbox")
		}
	})
}

func TestAFileIsAtMost25MiB(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		ticket := owner.newTicket(owner.newProject(), nil).Key
		sized := func(size int) part { return part{field: "file", name: "large", content: strings.Repeat("x", size)} }

		owner.attach(ticket, sized(25<<20+1)).wantProblem(413, "BODY_TOO_LARGE", "file")
		owner.with("Expect", "100-continue").attach(ticket, sized(26<<20)).wantProblem(413, "BODY_TOO_LARGE", "file")
		owner.beginUpload(ticket).end(sized(25<<20).content+formEnd).wantProblem(413, "BODY_TOO_LARGE", "file")
		storetest.WantEqual(t, owner.blobsOnDisk(), nil)

		wantRoundTrip(owner.client, owner.client, ticket, sized(25<<20))
	})
}

func TestAnAbortedUploadLeavesNothing(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		ticket := owner.newTicket(owner.newProject(), nil).Key

		owner.wantNoChange(func() {
			owner.beginUpload(ticket).end(" and no end").wantProblem(400, "UNREADABLE_BODY")
			storetest.WantEqual(t, owner.blobsOnDisk(), nil)

			owner.atRoot().sendForm("/tickets/"+ticket+"/attachments", verbatim(formStart)).want(400)

			owner.beginUpload(ticket).content.CloseWithError(errors.New("the caller hangs up"))
			awaitBlobs(t, owner.blobsOnDisk)
		})
	})
}

func TestAnUploadThatRacesADeleteLeavesNothing(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) {
		project := owner.newProject()
		for _, doomed := range []func(ticket string) string{
			func(ticket string) string { return "/tickets/" + ticket }, func(string) string { return "/projects/" + project },
		} {
			ticket := owner.newTicket(project, nil).Key
			early, late := owner.beginUpload(ticket), owner.beginUpload(ticket)
			owner.delete(doomed(ticket)).want(204)
			early.end(formEnd).wantProblem(404, "TICKET_NOT_FOUND")
			awaitBlobs(t, owner.blobsOnDisk)
			late.end(formEnd).wantProblem(404, "TICKET_NOT_FOUND")
		}

		ticket := owner.newTicket(owner.newProject(), nil).Key
		outcomes := tally(storetest.Race(16, func(i int) reply {
			if i == 8 {
				return owner.delete("/tickets/" + ticket)
			}
			return owner.attach(ticket, textFile)
		}))
		storetest.WantEqual(t, []int{outcomes["204"], outcomes["201"] + outcomes["404 TICKET_NOT_FOUND"]}, []int{1, 15})
		awaitBlobs(t, owner.blobsOnDisk)
	})
}

// checkDeletions checks that a blob goes with its attachment, ticket or project, and no other does.
func checkDeletions(t *testing.T, owner member, stored func() []string) {
	t.Helper()
	reporter, project := owner.newAgent(core.RoleReporter), owner.newProject()
	ticket, sibling, elsewhere := owner.newTicket(project, nil).Key, owner.newTicket(project, nil).Key, owner.newTicket(owner.newProject(), nil).Key
	own, onTicket := reporter.attach(ticket, textFile).id(), owner.attach(ticket, textFile).id()
	inProject, kept := owner.attach(sibling, textFile).id(), owner.attach(elsewhere, textFile).id()

	reporter.delete("/attachments/"+onTicket).wantProblem(403, "NOT_OWNER")
	reporter.delete("/attachments/" + own).want(204)
	awaitBlobs(t, stored, onTicket, inProject, kept)
	owner.delete("/tickets/" + ticket).want(204)
	awaitBlobs(t, stored, inProject, kept)
	owner.delete("/projects/" + project).want(204)
	awaitBlobs(t, stored, kept)
	owner.get("/attachments/"+inProject+"/content").wantProblem(404, "ATTACHMENT_NOT_FOUND")
}

func TestDeletionsLeaveNoBlob(t *testing.T) {
	inEachOrg(t, func(t *testing.T, owner member) { checkDeletions(t, owner, owner.blobsOnDisk) })
}

func TestTwoNodesShareTheirFilesInS3(t *testing.T) {
	onEachInstallation(t, func(t *testing.T, in installation) {
		bucket := blobtest.NewBucket(t)
		first, second := in.withBucket(bucket.Config).serve(), in.withBucket(bucket.Config).serve()
		owner := first.newOrg()
		checkDeletions(t, owner, func() []string { return namesOf(bucket.Keys()) })

		ticket := owner.newTicket(owner.newProject(), nil).Key
		wantRoundTrip(owner.client, owner.on(second), ticket, textFile)
		storetest.WantEqual(t, owner.blobsOnDisk(), nil)

		bucket.Stop()
		owner.wantNoChange(func() { owner.attach(ticket, textFile).wantProblem(503, "STORAGE_UNAVAILABLE") })
		wantNoMention(t, owner.get("/settings").want(200).body+first.stderr.String(), bucket.Config.SecretKey.Reveal())
	})
}

func TestAMissingBucketStopsTheStart(t *testing.T) {
	in, config := onSQLite(t), blobtest.NewBucket(t).Config
	config.URL += "-mistyped"

	wantPlainFailure(t, in.withBucket(config).run(cannotStart, "serve"), "-mistyped")
}
