//! What keeps the manual true without a boot.

use std::fs;
use std::path::PathBuf;

use harness::root;

#[test]
fn every_link_leads_to_a_file() {
    let listed = |folder| {
        fs::read_dir(root().join(folder))
            .unwrap()
            .map(|entry| entry.unwrap().path())
    };
    let is_page = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "md");
    let mut broken = Vec::new();
    for page in ["", "docs", "docs/guides"]
        .into_iter()
        .flat_map(listed)
        .filter(is_page)
    {
        for link in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            if !target.contains("://")
                && !page.with_file_name(target).exists()
                && !target.is_empty()
            {
                broken.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

/// No run of Morula can show these, so they are held as the words that say them.
#[test]
fn it_says_where_android_differs() {
    for (page, words) in [
        (
            "tour",
            "Since Android 11, the new process is started during it",
        ),
        (
            "tour",
            "binder is open before `main`: `ZygoteInit.nativeZygoteInit`",
        ),
        ("tour", "Android indexes the filters"),
        (
            "tour",
            "make the activity, with `ILibrary.instantiateActivity`",
        ),
        (
            "processes",
            "On Android the `Application` has been made by then",
        ),
    ] {
        let text = fs::read_to_string(root().join(format!("docs/{page}.md"))).unwrap();
        assert!(text.replace('\n', " ").contains(words), "{page}: {words}");
    }
}
