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
